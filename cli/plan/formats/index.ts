import { json } from "./json";
import { markdown } from "./markdown";
import { table } from "./table";

export const formats = { table, markdown, json };
