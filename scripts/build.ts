import { buildExtension } from './build-extension';
import { buildPackage } from './build-package';
import { buildStandalone } from './build-page-scripts';

await Promise.all([buildExtension(), buildStandalone(), buildPackage()]);
console.log('Built dist/.');
