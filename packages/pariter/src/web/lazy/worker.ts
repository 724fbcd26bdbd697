export { default } from 'embed:../worker.js';
