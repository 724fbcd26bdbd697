const service = (file, number) => `service${number}:
  image: app:${file}
  ports: [80, ${number}]
  env:
    - FILE=${file}
    - MODE=production
`;

export const createItems = (length) =>
  Array.from({ length }, (_, file) =>
    Array.from({ length: 10 }, (_, number) => service(file, number)).join(''),
  );
