import { kept, Store } from './store.js';

type Theme = 'light' | 'dark';

const system = matchMedia('(prefers-color-scheme: dark)');
const chosen = kept<Theme | undefined>('theme', undefined);

export const theme = new Store<Theme>('light');

export function toggleTheme(): void {
  chosen.set(theme.value === 'dark' ? 'light' : 'dark');
}

function apply(): void {
  const current = chosen.value ?? (system.matches ? 'dark' : 'light');
  document.documentElement.dataset.theme = current;
  theme.set(current);
}

system.addEventListener('change', apply);
chosen.subscribe(apply);
apply();
