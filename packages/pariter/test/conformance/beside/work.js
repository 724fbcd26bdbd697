export const place = 'beside';
