// CommonJS, so that the benchmark can load it too.
const { chromium } = require("playwright-core");
const { findProgram } = require("../../scripts/engine/environment.cjs");

/** The browser that CHROMIUM names, or else the one on PATH, kept from calling home. */
function launchChromium() {
  const executablePath = process.env.CHROMIUM || findProgram("chromium", process.env.PATH);
  if (!executablePath) throw new Error("Chromium was not found. Install it, or set CHROMIUM to a browser's path.");
  const quiet = ["background-networking", "component-update", "sync", "quic", "gpu"].map((name) => `--disable-${name}`);
  return chromium.launch({ executablePath, args: [...quiet, "--no-first-run"] });
}

module.exports = { launchChromium };
