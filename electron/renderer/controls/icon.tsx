import type { VNode } from 'preact';

const PATHS = {
  loop: 'M1.5 13.5c13 0 6-10.5 13-11c-13 0-6 10.5-13 11z',
  theme: 'M8 2a6 6 0 1 0 0 12A6 6 0 0 0 8 2zv12M8 5h5M8 8h6M8 11h5',
  enlarge: 'M9.5 2.5h4v4M6.5 13.5h-4v-4M13.5 2.5l-4 4M2.5 13.5l4-4',
  shrink: 'M13.5 6.5h-4v-4M2.5 9.5h4v4M9.5 6.5l4.5-4.5M6.5 9.5l-4.5 4.5',
};

export function Icon({ name }: { name: keyof typeof PATHS }): VNode {
  return (
    <svg class="icon" viewBox="0 0 16 16" aria-hidden="true">
      <path d={PATHS[name]} />
    </svg>
  );
}
