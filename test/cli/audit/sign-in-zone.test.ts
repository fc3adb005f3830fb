import { emulated, scratchFolder } from "../../support/fixtures";
import { saasRbac } from "./command-line";

const HOUR_MS = 3_600_000;

// A process reads its time zone once, so this runs the built command.
test.each(["Pacific/Kiritimati", "Pacific/Pago_Pago"])(
  "in %s, a sign-in time with no zone is read as UTC",
  async (TZ) => {
    const emulator = await emulated();
    const ago = (hours) => new Date(Date.now() - hours * HOUR_MS).toISOString().slice(0, 19);
    emulator.periscope.user("analyst@example.com").last_login_at = ago(90 * 24 + 1);
    emulator.periscope.user("engineer@example.com").last_login_at = ago(90 * 24 - 1).replace("T", " ");
    const where = { env: { ...emulator.env, TZ }, workDir: scratchFolder() };
    const { findings } = JSON.parse((await saasRbac(where, "audit", "periscope", "--format", "json")).stdout);
    expect(findings.filter(({ kind }) => kind === "dormant").map(({ message }) => message)).toEqual([
      "user:analyst@example.com last signed in 90 days ago.",
    ]);
  },
);
