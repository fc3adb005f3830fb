// `npm run test:e2e`: the tests on the real engine that `npm test` leaves out.
const { e2e, only } = require("./suites.js");

module.exports = only(e2e);
