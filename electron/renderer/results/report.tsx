import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { Reading } from '../../../server/messages.js';
import { Empty } from '../controls/notes.js';
import { isBusy } from '../state/bench.js';
import { ask } from '../state/connection.js';
import { attempt } from '../state/notices.js';
import { kept, useStore } from '../state/store.js';
import { downloadFrom, urlOf } from '../state/transfer.js';

const DETAILS = ['Laboratory', 'Operator', 'Customer'];
const TABLES = [
  ['xlsx', 'Workbook'],
  ['csv', 'CSV'],
  ['waveforms', 'Waveforms'],
] as const;

const heading = kept<Record<string, string | undefined>>('report-heading', {});

interface ReportProps {
  paths: string[];
  reading?: Reading;
  isCard?: boolean;
}

export function Report({ paths, reading, isCard }: ReportProps): VNode {
  const typed = useStore(heading);
  const [path, setPath] = useState<string>();
  const [isWriting, setWriting] = useState(false);
  const isTaken = useStore(isBusy);
  const write = (format: 'html' | (typeof TABLES)[number][0]): void =>
    attempt(async () => {
      const details = DETAILS.flatMap((label) =>
        typed[label] ? { label, value: typed[label] } : [],
      );
      setWriting(true);
      const request = { paths, reading, format, title: typed.Title || undefined, details };
      const written = await ask('report', request).finally(() => setWriting(false));
      if (format === 'html') setPath(written.path);
      else downloadFrom(written.path);
    });
  return (
    <>
      <div class="row">
        {['Title', ...DETAILS].map((label) => (
          <input
            key={label}
            class="grow"
            type="text"
            aria-label={label}
            placeholder={label}
            maxLength={200}
            value={typed[label] ?? ''}
            onInput={(event) => heading.set({ ...typed, [label]: event.currentTarget.value })}
          />
        ))}
        <button class="primary" disabled={isWriting} onClick={() => write('html')}>
          {isWriting ? 'Writing…' : 'Write the report'}
        </button>
        {!isCard &&
          TABLES.map(([format, label]) => (
            <button key={format} disabled={isWriting} onClick={() => write(format)}>
              {label}
            </button>
          ))}
      </div>
      {path === undefined ? (
        <Empty title="One file, to print or to send">
          <p>It holds the results, their uncertainty and all that traces them.</p>
        </Empty>
      ) : (
        <>
          <div class="row">
            <span class="grow soft clipped">{path}</span>
            <a href={`${urlOf(path)}&inline`} target="_blank" rel="noreferrer">
              Open in a window
            </a>
            <a href={urlOf(path)} download>
              Download
            </a>
          </div>
          {/* A frame with the focus would keep Escape from the page. */}
          {isTaken ? (
            <Empty title="The preview waits until the bench is free" />
          ) : (
            <iframe class="panel" title="Report" src={`${urlOf(path)}&inline`} />
          )}
        </>
      )}
    </>
  );
}
