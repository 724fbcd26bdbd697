export const words = `account basket by cache call channel column const customer draft each entry
event filter folder for get guide image in invoice is kept label layout main meaning member message
more name near note of order page payment price profile queue record report request route schedule
see session status summary table task the ticket to token update user value very`.split(/\s+/);
