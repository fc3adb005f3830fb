#!/usr/bin/env node
import { messageOf, printable } from "../provider/core";
import { program } from "./program";

program()
  .parseAsync()
  .catch((error: unknown) => {
    process.stderr.write(`error: ${printable(messageOf(error))}\n`);
    process.exitCode = 1;
  });
