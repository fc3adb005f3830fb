const timesFloor = (value, most) => ({ what: "times the floor", value, most });

/** `existing` roles are deployed first, untimed. `expected` is what the engine must report, or the run is void. */
export const rows = {
  "create-8": {
    title: "Create 100 roles, --parallel 8",
    operation: () => ({ verb: "up", roles: 100, parallel: 8, expected: { create: 101 } }),
    targets: ({ speedUp, requests }) => [
      { what: "times as fast as the baseline", value: speedUp, least: 8 },
      { what: "requests", value: requests, most: 35 },
    ],
  },
  "create-100": {
    title: "Create 100 roles, --parallel 100",
    operation: () => ({ verb: "up", roles: 100, parallel: 100, expected: { create: 101 } }),
    targets: ({ overFloor, requests }) => [{ what: "requests", value: requests, most: 12 }, timesFloor(overFloor, 1.5)],
  },
  refresh: {
    title: "Refresh 100 roles",
    existing: 100,
    operation: () => ({ verb: "refresh", roles: 100, parallel: 8, expected: { same: 101 } }),
    targets: ({ overFloor, tokenless }) => [
      { what: "requests besides the token", value: tokenless, most: 2 },
      timesFloor(overFloor, 1.5),
    ],
  },
  change: {
    title: "Change one role of 100",
    existing: 100,
    operation: (run) => ({ verb: "up", roles: 100, parallel: 8, edition: run + 1, expected: { same: 100, update: 1 } }),
    targets: ({ overFloor, waitMs }) => [
      { what: "ms spent waiting for a batch", value: waitMs, most: 250 },
      timesFloor(overFloor, 1.5),
    ],
  },
  preview: {
    title: "Preview 1,000 unchanged roles",
    existing: 1000,
    // It asks the vendor nothing here, so it is the floor.
    baseline: false,
    operation: () => ({ verb: "preview", roles: 1000, parallel: 8, expected: { same: 1001 } }),
    targets: ({ overFloor, providerMb }) => [
      timesFloor(overFloor, 1.3),
      { what: "MB in the provider", value: providerMb, most: 300 },
    ],
  },
};
