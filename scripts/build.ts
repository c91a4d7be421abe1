import { buildExtension } from './build-extension';
import { buildStandalone } from './build-page-scripts';

await Promise.all([buildExtension(), buildStandalone()]);
console.log('Built dist/.');
