"""HL7 version 2.5.1, as a client only: reports as ORU^R01 over MLLP."""
