import { createRoot } from 'react-dom/client';
import { startSession } from './actions/session';
import { App } from './App';
import { followTheme } from './browser/theme';
import { followVisibility } from './browser/visibility';
import { registerViews } from './stores/ui';
import { VIEWS } from './views';
import './styles/theme.css';
import './styles/controls.css';
import './styles/layout.css';
import './styles/rows.css';
import './styles/details.css';
import './styles/overview.css';

registerViews(VIEWS);
followTheme();
followVisibility();
// The first drawing waits for the stored settings, so that no control shows a value that it does not have.
void startSession().then(() => createRoot(document.getElementById('root')!).render(<App />));
