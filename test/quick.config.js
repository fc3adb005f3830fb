const whole = require("../jest.config.js");

// These folders start the engine, the CLI, a compiler or a database, or try each case at every vendor.
const slow = ["cli", "core/define", "core/locks", "e2e", "emulator", "faults", "package", "scripts", "upgrade"];

module.exports = {
  ...whole,
  rootDir: "..",
  testPathIgnorePatterns: [...whole.testPathIgnorePatterns, ...slow.map((folder) => `<rootDir>/test/${folder}/`)],
};
