import { availableParallelism, cpus, loadavg } from "node:os";

export const round = (value) => Number(value.toFixed(2));

export const machine = () =>
  `${availableParallelism()} cores (${cpus()[0]?.model}), Node ${process.version}, load ${loadavg()[0]}`;

/** Prints how a figure compares with its target, which is `most` or `least`. After a miss, the process exits with 1. */
export function printVerdict({ what, value, most, least, note }) {
  const target = most === undefined ? `at least ${least}` : `at most ${most}`;
  if (Number.isNaN(value)) return console.log(`  not run  ${what} (${target})`);
  const miss = most === undefined ? least - value : value - most;
  const share = most === 0 ? "" : `, or ${Math.round((100 * Math.abs(miss)) / (most ?? least))}%`;
  const details = [target, `${miss > 0 ? "missed" : "met"} by ${round(Math.abs(miss))}${share}`, note].filter(Boolean);
  console.log(`  ${miss > 0 ? "MISSED " : "met    "}  ${what}: ${round(value)} (${details.join("; ")})`);
  if (miss > 0) process.exitCode = 1;
}
