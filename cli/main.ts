#!/usr/bin/env node
import { setFlagsFromString } from "node:v8";
import { messageOf, printable } from "../provider/core";
import { program } from "./program";

// Each request leaves long-lived garbage, and by default the heap may grow to four times what is in use.
setFlagsFromString("--heap-growing-percent=50");

program()
  .parseAsync()
  .catch((error: unknown) => {
    process.stderr.write(`error: ${printable(messageOf(error))}\n`);
    process.exitCode = 1;
  });
