import { csv } from "./csv";
import { html } from "./html";
import { json } from "./json";
import { signoff } from "./signoff";
import { table } from "./table";

export const formats = { table, json, csv, html, signoff };
