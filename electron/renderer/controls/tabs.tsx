import type { VNode } from 'preact';

interface TabsProps {
  label: string;
  names: readonly string[];
  current: string;
  onChange: (name: string) => void;
  textOf?: (name: string) => string;
}

const STEPS: Record<string, number | undefined> = { ArrowLeft: -1, ArrowRight: 1 };

export function Tabs({ label, names, current, onChange, textOf }: TabsProps): VNode {
  return (
    <div class="tabs" role="tablist" aria-label={label}>
      {names.map((name, i) => (
        <button
          key={name}
          role="tab"
          aria-selected={name === current}
          tabIndex={name === current || !names.includes(current) ? 0 : -1}
          onClick={() => onChange(name)}
          onKeyDown={({ key, currentTarget }) => {
            const step = STEPS[key];
            if (step === undefined) return;
            const next = (i + step + names.length) % names.length;
            (currentTarget.parentElement?.children[next] as HTMLElement).focus();
            onChange(names[next]);
          }}
        >
          {textOf?.(name) ?? name}
        </button>
      ))}
    </div>
  );
}
