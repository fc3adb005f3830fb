// `npm test`: everything below the engine, and the walks.
const { allBut, e2e } = require("./suites.js");

module.exports = allBut(e2e);
