const whole = require("../jest.config.js");

const under = (folders) => folders.map((folder) => `<rootDir>/test/${folder}/`);

/** The folders of `npm run test:e2e`. Every test on the real engine is in one of them, apart from test/walks. */
const e2e = ["e2e", "upgrade"];

/** Jest's settings for the tests in these folders. */
const only = (folders) => ({ ...whole, rootDir: "..", roots: under(folders) });

/** Jest's settings for all the tests outside these folders. */
const allBut = (folders) => ({
  ...whole,
  rootDir: "..",
  testPathIgnorePatterns: [...whole.testPathIgnorePatterns, ...under(folders)],
});

module.exports = { allBut, e2e, only };
