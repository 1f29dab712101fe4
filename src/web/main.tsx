import './styles/base.css';
import './styles/widgets.css';
import './styles/start.css';
import './styles/workbench.css';
import './styles/source.css';
import './styles/variables.css';
import './styles/panels.css';
import { render } from 'preact';
import { App } from './app.js';
import { followAddress } from './state/address.js';
import { followTheme } from './state/theme.js';
import { keepTextVisible } from './widgets/visible-text.js';

keepTextVisible();
followTheme();
await followAddress();
render(<App />, document.getElementById('app') as HTMLElement);
