packages:
  - packages/*
  - apps/*

catalog:
  assemblyscript: 0.28.20
  commander: ^14.0.0
  fflate: ^0.8.2
  fraction.js: ^5.3.0
  ml-matrix: ^6.15.1
  munkres: ^2.0.4
