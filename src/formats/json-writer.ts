/** Indented JSON, with each list of numbers and each point on one line. */
export function formatJson(document: object): string {
  const format = (value: unknown, indent: string, isItem = false): string => {
    if (typeof value !== 'object' || value === null) return JSON.stringify(value);
    const isList = Array.isArray(value);
    const entries = Object.entries(value).filter(([, item]) => item !== undefined);
    const isFlat = entries.every(([, item]) => typeof item !== 'object');
    const isProse = isList && entries.some(([, item]) => String(item).includes(' '));
    if (isFlat && (isList || isItem) && !isProse) return JSON.stringify(value);
    const inner = `${indent}  `;
    const lines = entries.map(
      ([key, item]) =>
        `${inner}${isList ? '' : `${JSON.stringify(key)}: `}${format(item, inner, isList)}`,
    );
    return `${isList ? '[' : '{'}\n${lines.join(',\n')}\n${indent}${isList ? ']' : '}'}`;
  };
  return `${format(document, '')}\n`;
}
