// `npm run test:quick`: needs no engine.
const { allBut, e2e } = require("./suites.js");

// These folders start the engine, the CLI, a compiler or a database, or try each case at every vendor.
const slow = ["cli", "core/define", "core/locks", "emulator", "faults", "package", "scripts", "walks"];

module.exports = allBut([...e2e, ...slow]);
