export { esbuild, rollup, vite, webpack, type PluginOptions } from '@pariter/plugin';
