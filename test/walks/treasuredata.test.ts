import { walkTreasureData } from "./treasuredata";

test("every resource passes the walk", () => walkTreasureData(), 600_000);
