import type { Failure } from '../../../server/messages.js';
import { Refused, token } from './connection.js';

export function urlOf(path: string): string {
  const encoded = path.split('/').map(encodeURIComponent).join('/');
  return `/files/${encoded}?token=${encodeURIComponent(token)}`;
}

/** Resolves with the file's path in the workspace. */
export async function upload(file: File): Promise<string> {
  const response = await fetch(urlOf(`uploads/${file.name}`), { method: 'PUT', body: file }).catch(
    () => {
      throw new Error(`${file.name} could not be sent. If it is a folder, drop the files in it.`);
    },
  );
  const answer = (await response.json()) as { path: string } | { error: Failure };
  if ('error' in answer) throw new Refused(answer.error);
  return answer.path;
}

export function download(fileName: string, content: string | Blob): void {
  const href = URL.createObjectURL(new Blob([content], { type: 'application/octet-stream' }));
  Object.assign(document.createElement('a'), { href, download: fileName }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

export function downloadFrom(path: string): void {
  Object.assign(document.createElement('a'), { href: urlOf(path), download: '' }).click();
}

export function fileNameOf(title: string, extension: string): string {
  const words = title.toLowerCase().match(/[\p{L}\p{N}]+/gu) ?? [];
  return `${words.join('-')}.${extension}`;
}
