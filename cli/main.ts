#!/usr/bin/env node
import { messageOf } from "../provider/core/errors";
import { printable } from "../provider/core/wording";
import { program } from "./program";

program()
  .parseAsync()
  .catch((error: unknown) => {
    process.stderr.write(`error: ${printable(messageOf(error))}\n`);
    process.exitCode = 1;
  });
