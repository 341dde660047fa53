import { writeFileSync } from 'node:fs';
import { settingsPage } from '../dist/server/settings/settings-page.js';

writeFileSync(new URL('../docs/settings.md', import.meta.url), settingsPage());
