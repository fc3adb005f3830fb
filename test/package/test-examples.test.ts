import { testsOf } from "./example-tests";

test("the unit test example passes with no credentials and no engine", async () => {
  expect(await testsOf("unit-test")).toMatch(/Tests: +3 passed, 3 total/);
});
