import { randomInt } from "node:crypto";

/** Faults this share of all requests from now on. Returns a function that counts them. */
export function injectFaults(emulator, percent) {
  const unclear = [{ status: 500 }, { status: 502, body: "<h1>Bad Gateway</h1>" }, { drop: true }, { truncate: true }];
  const effects = [
    ...[...unclear, { hang: true }].flatMap((effect) => [effect, { ...effect, applied: true }]),
    { status: 429 },
    { status: 429, headers: { "retry-after": "1" } },
    { run: () => emulator.mparticle.expireTokens() },
  ];
  const chosen = new WeakMap();
  let count = 0;
  function effectFor(request) {
    if (!chosen.has(request)) {
      chosen.set(request, randomInt(100) < percent ? effects[randomInt(effects.length)] : undefined);
      if (chosen.get(request)) count++;
    }
    return chosen.get(request);
  }
  for (const effect of effects) {
    emulator.inject({ ...effect, times: Infinity, when: (request) => effectFor(request) === effect });
  }
  return () => count;
}
