const WINDOWS_DEVICE = /^(con|prn|aux|nul|com\d|lpt\d)(\.|$)/i;

/** Hidden names, and those that Windows would read as another name. */
const UNSAFE_NAME = /^\.|[. ]$|[\p{Cc}:\\]|^node_modules$/iu;

export function isPlain(name: string): boolean {
  return !UNSAFE_NAME.test(name) && !WINDOWS_DEVICE.test(name);
}

/** Any text as a file name that every system takes. */
export function plainName(text: string): string {
  const name = Array.from(text.replace(/[^\p{L}\p{N}._+=,() -]+/gu, '-'))
    .slice(0, 60)
    .join('')
    .replace(/^[. -]+|[. -]+$/g, '');
  return name === '' ? 'unnamed' : isPlain(name) ? name : `_${name}`;
}

/** Such as `2026-03-14-0926-ring`, in local time, so that names sort by date. */
export function datedName(subject: string): string {
  const now = new Date();
  const local = new Date(now.getTime() - 60_000 * now.getTimezoneOffset()).toISOString();
  return `${local.slice(0, 16).replace('T', '-').replace(':', '')}-${subject.replaceAll(' ', '-')}`;
}
