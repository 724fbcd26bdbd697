export { Compiler, loadProgram } from '@pariter/simd';
