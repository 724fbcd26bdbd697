import applications from './groups/applications.js';
import controls from './groups/controls.js';
import frameworks from './groups/frameworks.js';
import packages from './groups/packages.js';

/** Every host. They load without an install. */
export const hosts = [...controls, ...packages, ...frameworks, ...applications];
