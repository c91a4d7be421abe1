/** `npm run build`: makes everything in dist/. */
import { buildExtension } from './build-extension';
import { buildPackage } from './build-package';
import { buildStandalone } from './build-page-scripts';

await Promise.all([buildExtension(), buildStandalone(), buildPackage()]);
console.log('Built dist/.');
