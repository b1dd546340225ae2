"""The clinical report (EC38 4.2.15; IEC 60601-2-47, 201.12.1.101.3). It computes no finding."""
