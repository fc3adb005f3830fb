import { ref, setErrorSchema } from "./openapi.mjs";

export const treasuredata = {
  outside: [{ path: /^\/v3\/user\/(list|show)$/, what: "/user/list and /user/show, which only the user guide has" }],
  specs: [
    {
      file: "treasuredata-td-api-v3.openapi.yml",
      prefix: "/v3",
      corrections: [
        {
          why: "The access control operations declare no errors; they are checked against the general error schema.",
          correct: (spec) => setErrorSchema(spec, ref("ErrorResponse")),
        },
      ],
    },
  ],
};
