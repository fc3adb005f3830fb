import { engineEnvironment } from "../../scripts/engine/environment.cjs";
import { testsOf } from "../package/example-tests";
import { scratchFolder } from "../support/fixtures";

test("the emulator test example passes", async () => {
  expect(await testsOf("emulator-test", engineEnvironment(scratchFolder()))).toMatch(/Tests: +1 passed, 1 total/);
});
