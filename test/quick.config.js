const whole = require("../jest.config.js");

// These folders start the engine, the CLI, a compiler or a database, or play long histories of faults.
const slow = ["cli", "core/locks", "e2e", "faults", "package", "scripts", "upgrade"];

module.exports = {
  ...whole,
  rootDir: "..",
  testPathIgnorePatterns: [...whole.testPathIgnorePatterns, ...slow.map((folder) => `<rootDir>/test/${folder}/`)],
};
