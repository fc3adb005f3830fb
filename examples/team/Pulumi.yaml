name: team
description: One roster for five products
runtime: nodejs
