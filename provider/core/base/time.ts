/** Like `Date.parse`, but a time with no zone is in UTC. A vendor's server never means this machine's local time. */
export function parseTime(text: string): number {
  const hasNoZone = /[ T]\d\d?:\d\d(:[\d.]+)?( \d{4})?$/.test(text);
  return Date.parse(hasNoZone ? `${text.replace(/(?<=\d)T/, " ")} GMT` : text);
}
