name: adobe-example
description: An Adobe Experience Platform role and its members
runtime: nodejs
