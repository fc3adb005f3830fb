name: evrythng-example
description: EVRYTHNG roles for operators and for the users of an application
runtime: nodejs
