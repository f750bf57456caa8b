// The header of a CSV file. It needs nothing of Node, as the playground writes one too.

/** A header line. A name that a spreadsheet would run as a formula gets an apostrophe, which keeps it text. */
export function csvHeader(names: readonly string[]): string {
  const inert = names.map((name) => (/^(\s*[=+\-@]|[\t\r\n])/.test(name) ? `'${name}` : name));
  return `${inert.map((name) => (/[",;\t\r\n]/.test(name) ? `"${name.replaceAll('"', '""')}"` : name)).join(",")}\n`;
}
