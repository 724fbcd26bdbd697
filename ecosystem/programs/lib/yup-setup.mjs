import * as yup from 'yup';

yup.setLocale({
  mixed: { required: '${path} es obligatorio' },
  number: { min: '${path} debe ser al menos ${min}' },
});

yup.addMethod(yup.string, 'postcode', function () {
  return this.matches(/^\d{5}$/, '${path} no es un código postal');
});
