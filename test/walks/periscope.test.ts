import { walkPeriscope } from "./periscope";

test("every resource passes the walk", () => walkPeriscope(), 600_000);
