import { walkAdobe } from "./adobe";

test("a role and its binding pass the walk", () => walkAdobe(), 600_000);
