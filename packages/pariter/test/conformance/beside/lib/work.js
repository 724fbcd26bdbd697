export const place = 'lib';
