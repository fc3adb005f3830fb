// CommonJS, so that Jest and the ES module scripts can both load it.
const { accessSync, constants, mkdirSync, realpathSync, statSync } = require("node:fs");
const { homedir } = require("node:os");
const { delimiter, dirname, join, resolve } = require("node:path");
const { pathToFileURL } = require("node:url");

const engineVersion = "3.277.0";

function cacheFolder(env = process.env) {
  return resolve(env.SAAS_RBAC_CACHE_DIR || join(env.XDG_CACHE_HOME || join(homedir(), ".cache"), "pulumi-saas-rbac"));
}

function cachedEngineFolder(env = process.env) {
  return join(cacheFolder(env), `pulumi-${engineVersion}`);
}

function findProgram(name, path = "") {
  const file = process.platform === "win32" ? `${name}.exe` : name;
  const candidates = path.split(delimiter).flatMap((folder) => (folder ? [resolve(folder, file)] : []));
  return candidates.find((candidate) => {
    try {
      accessSync(candidate, constants.X_OK);
      return statSync(candidate).isFile();
    } catch {
      return false;
    }
  });
}

/** The path of `pulumi`: the one on PATH, else the cached one, else `undefined`. */
function findEngine(env = process.env) {
  return findProgram("pulumi", env.PATH) ?? findProgram("pulumi", join(cachedEngineFolder(env), "bin"));
}

/** Variables for an engine that needs no account and keeps everything in `folder`. Add them to `process.env`. */
function engineEnvironment(folder, env = process.env) {
  const engine = findEngine(env);
  if (!engine) throw new Error("There is no Pulumi engine on PATH or in the cache. Run `node scripts/setup.mjs`.");
  const backend = resolve(folder, "backend");
  mkdirSync(backend, { recursive: true });
  return {
    PATH: [dirname(engine), dirname(process.execPath), env.PATH].filter(Boolean).join(delimiter),
    PULUMI_BACKEND_URL: pathToFileURL(backend).href,
    PULUMI_CONFIG_PASSPHRASE: "throw-away",
    PULUMI_HOME: resolve(folder, "pulumi-home"),
    PULUMI_SKIP_UPDATE_CHECK: "true",
    PULUMI_DISABLE_AUTOMATIC_PLUGIN_ACQUISITION: "true",
    PULUMI_IGNORE_AMBIENT_PLUGINS: "false",
    // Node 22 and later start the provider faster with this; Node 20 ignores it.
    NODE_COMPILE_CACHE: join(cacheFolder(env), "compiled"),
  };
}

/** For running a program as `pulumi up` in a shell does. An engine that has its own Node language host keeps it. */
function withLanguageHost(env) {
  if (findProgram("pulumi-language-nodejs", dirname(realpathSync(findEngine(env))))) return env;
  return { ...env, PATH: [env.PATH, join(__dirname, "bin")].join(delimiter) };
}

module.exports = { cachedEngineFolder, engineEnvironment, engineVersion, findEngine, findProgram, withLanguageHost };
