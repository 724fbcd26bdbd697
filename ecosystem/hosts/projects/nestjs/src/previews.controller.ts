import { Controller, Get } from '@nestjs/common';
import { PreviewsService } from './previews.service';

@Controller('previews')
export class PreviewsController {
  constructor(private readonly previews: PreviewsService) {}

  @Get()
  findAll() {
    return this.previews.findAll();
  }
}
