import type { VNode } from 'preact';
import { useRef } from 'preact/hooks';
import { attempt } from '../state/notices.js';

interface FileButtonProps {
  label: string;
  accept?: string;
  multiple?: boolean;
  onPick: (files: File[]) => Promise<unknown>;
}

export function FileButton({ label, accept, multiple, onPick }: FileButtonProps): VNode {
  const input = useRef<HTMLInputElement>(null);
  return (
    <>
      <button onClick={() => input.current?.click()}>{label}</button>
      <input
        ref={input}
        type="file"
        hidden
        accept={accept}
        multiple={multiple}
        onChange={({ currentTarget }) => {
          const picked = [...(currentTarget.files ?? [])];
          // Otherwise the same file could not be picked again.
          currentTarget.value = '';
          if (picked.length > 0) attempt(() => onPick(picked));
        }}
      />
    </>
  );
}
