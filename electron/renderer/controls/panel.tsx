import type { ComponentChildren, VNode } from 'preact';

interface PanelProps {
  title: string;
  class?: string;
  /** Beside the title. */
  tools?: ComponentChildren;
  /** Stays in view under what scrolls. */
  footer?: ComponentChildren;
  children: ComponentChildren;
}

export function Panel({ title, class: name = '', tools, footer, children }: PanelProps): VNode {
  return (
    <section class={`panel ${name}`} aria-label={title}>
      <header>
        <h2>{title}</h2>
        {tools}
      </header>
      <div class="panel-body">{children}</div>
      {footer && <footer>{footer}</footer>}
    </section>
  );
}

interface ReadoutProps {
  label: string;
  value: string;
  unit?: string;
  tone?: 'good' | 'warn' | 'bad';
  children?: ComponentChildren;
}

export function Readout({ label, value, unit, tone, children }: ReadoutProps): VNode {
  return (
    <div class="readout" data-tone={tone} role="group" aria-label={label}>
      <span class="readout-label">{label}</span>
      <span class="readout-value">
        {value} {unit && <small>{unit}</small>}
      </span>
      {children}
    </div>
  );
}

/** Names with their values. A row with no value is left out. */
export function Facts({ rows }: { rows: [string, string | false | undefined][] }): VNode {
  return (
    <dl class="facts">
      {rows.map(
        ([name, value]) =>
          value && (
            <div key={name}>
              <dt>{name}</dt>
              <dd>{value}</dd>
            </div>
          ),
      )}
    </dl>
  );
}
