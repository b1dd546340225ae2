"""What several views show: the strip, the page sheet, the beat grid and lists."""
