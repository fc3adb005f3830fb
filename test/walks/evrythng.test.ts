import { walkEvrythng } from "./evrythng";

test("both kinds of role and their bindings pass the walk", () => walkEvrythng(), 600_000);
