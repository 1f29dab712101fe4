import { computed, effect, signal } from '@preact/signals';
import { browserSignal } from './stored.js';

const systemQuery = matchMedia('(prefers-color-scheme: dark)');
const systemIsDark = signal(systemQuery.matches);
const choice = browserSignal<'system' | 'light' | 'dark'>('theme', 'system');

export const theme = computed(() => {
  if (choice.value !== 'system') return choice.value;
  return systemIsDark.value ? 'dark' : 'light';
});

export function followTheme(): void {
  systemQuery.onchange = ({ matches }) => {
    systemIsDark.value = matches;
  };
  effect(() => {
    document.documentElement.dataset.theme = theme.value;
  });
}

/** Switching to the system's own theme follows the system again. */
export function toggleTheme(): void {
  const toDark = theme.value === 'light';
  choice.value = toDark === systemIsDark.value ? 'system' : toDark ? 'dark' : 'light';
}

/** A custom property of the present theme, for what is drawn outside CSS. */
export function themeValue(name: string): string {
  return getComputedStyle(document.documentElement).getPropertyValue(`--${name}`).trim();
}
