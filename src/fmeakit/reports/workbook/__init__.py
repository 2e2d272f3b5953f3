"""The report as a workbook that can be worked in, and its way back into the study."""
