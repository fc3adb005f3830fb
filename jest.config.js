// These ship as ES modules only, which Jest cannot require, so they are compiled like our own code.
const esmOnly = [
  "got",
  "@sindresorhus/is",
  "byte-counter",
  "cacheable-lookup",
  "cacheable-request",
  "decompress-response",
  "form-data-encoder",
  "get-stream",
  "is-stream",
  "@sec-ant/readable-stream",
  "lowercase-keys",
  "mimic-response",
  "normalize-url",
  "p-cancelable",
  "p-queue",
  "p-timeout",
  "responselike",
];

module.exports = {
  roots: ["<rootDir>/test"],
  testMatch: ["**/*.test.ts"],
  // They need Chromium: `npm run test:browser`.
  testPathIgnorePatterns: ["<rootDir>/test/browser/"],
  testEnvironment: "<rootDir>/test/support/loopback-environment.cjs",
  testTimeout: 180_000,
  maxWorkers: 3,
  transform: { "\\.[jt]s$": ["ts-jest", { tsconfig: "<rootDir>/test/tsconfig.json", diagnostics: false }] },
  transformIgnorePatterns: [`/node_modules/(?!(.*/node_modules/)?(${esmOnly.join("|")})/)`, "<rootDir>/dist/"],
};
