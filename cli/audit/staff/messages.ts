import { quote, RbacError } from "../../../provider/core";

/** Its message goes on from the file's name: "has no address." */
export class StaffFileError extends RbacError {}

export function excerpt(text: string): string {
  return quote(text.length > 60 ? `${text.slice(0, 60)}…` : text);
}

export const shownValue = (value: string): string => (value ? excerpt(value) : "empty");
