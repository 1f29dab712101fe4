import { Moon, Sun } from 'lucide-preact';
import type { VNode } from 'preact';
import { theme, toggleTheme } from '../state/theme.js';
import { IconButton } from './icon-button.js';

export function ThemeButton(): VNode {
  const isDark = theme.value === 'dark';
  return (
    <IconButton
      icon={isDark ? Sun : Moon}
      label={isDark ? 'Light theme' : 'Dark theme'}
      onClick={toggleTheme}
    />
  );
}
