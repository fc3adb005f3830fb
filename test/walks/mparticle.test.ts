import { walkMparticle } from "./mparticle";

test("a role passes the walk", () => walkMparticle({ version: "absent" }), 600_000);
