import { availableParallelism, cpus, loadavg } from "node:os";

export const round = (value) => Number(value.toFixed(2));

export const machine = () =>
  `${availableParallelism()} cores (${cpus()[0]?.model}), Node ${process.version}, load ${loadavg()[0]}`;

export function verdict({ what, value, most, least }) {
  const target = most === undefined ? `at least ${least}` : `at most ${most}`;
  if (Number.isNaN(value)) return `not run  ${what} (${target})`;
  const miss = most === undefined ? least - value : value - most;
  const share = most === 0 ? "" : `, or ${Math.round((100 * Math.abs(miss)) / (most ?? least))}%`;
  const gap = `by ${round(Math.abs(miss))}${share}`;
  return `${miss > 0 ? "MISSED " : "met    "}  ${what}: ${round(value)} (${target}; ${miss > 0 ? "missed" : "met"} ${gap})`;
}
