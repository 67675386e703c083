//! Painting a terminal's cells into a PNG.

use std::fs::File;
use std::path::Path;

use fontdue::{Font, FontSettings};
use vt100::{Color, Screen};

type Rgb = [u8; 3];

const FONT_SIZE: f32 = 16.6;
const CELL: (usize, usize) = (10, 20);
const BASELINE: i32 = 15;
const PADDING: usize = 8;

/// A terminal's own colours: the foreground, the background and the first eight.
pub struct Scheme(Rgb, Rgb, [u32; 8]);

pub const DARK: Scheme = Scheme(
    [0xd0; 3],
    [0x12; 3],
    [0x000000, 0xe05555, 0x55c066, 0xd0b040, 0x5080e0, 0xc070d0, 0x40b8c0, 0xd0d0d0],
);
pub const LIGHT: Scheme = Scheme(
    [0x20; 3],
    [0xff; 3],
    [0x000000, 0xc02020, 0x108020, 0xa08000, 0x2040c0, 0xa020a0, 0x008090, 0xc0c0c0],
);

impl Scheme {
    fn rgb(&self, colour: Color, default: Rgb) -> Rgb {
        match colour {
            Color::Default => default,
            Color::Rgb(red, green, blue) => [red, green, blue],
            Color::Idx(index) => {
                let [_, red, green, blue] = self.2[usize::from(index % 8)].to_be_bytes();
                [red, green, blue]
            }
        }
    }
}

fn blend(under: Rgb, over: Rgb, cover: u8) -> Rgb {
    let mix = |a: u8, b: u8| {
        (u32::from(a) * u32::from(255 - cover) + u32::from(b) * u32::from(cover)) / 255
    };
    [0, 1, 2].map(|channel| mix(under[channel], over[channel]) as u8)
}

pub struct Picture {
    width: usize,
    pixels: Vec<Rgb>,
}

impl Picture {
    fn new(width: usize, height: usize, ground: Rgb) -> Self {
        Self { width, pixels: vec![ground; width * height] }
    }

    fn height(&self) -> usize {
        self.pixels.len() / self.width
    }

    fn cover(&mut self, x: usize, y: usize, colour: Rgb, cover: u8) {
        if let Some(pixel) = self.pixels.get_mut(y * self.width + x) {
            *pixel = blend(*pixel, colour, cover);
        }
    }

    /// Pictures of one size, `across` to a row.
    pub fn grid(pictures: &[Self], across: usize) -> Self {
        let step = (pictures[0].width + PADDING, pictures[0].height() + PADDING);
        let down = pictures.len().div_ceil(across);
        let mut grid = Self::new(across * step.0 - PADDING, down * step.1 - PADDING, [0x80; 3]);
        for (index, picture) in pictures.iter().enumerate() {
            for (at, &pixel) in picture.pixels.iter().enumerate() {
                let (x, y) = (at % picture.width, at / picture.width);
                grid.cover(index % across * step.0 + x, index / across * step.1 + y, pixel, 255);
            }
        }
        grid
    }

    pub fn save(&self, path: &Path) {
        let mut encoder =
            png::Encoder::new(File::create(path).unwrap(), self.width as u32, self.height() as u32);
        encoder.set_color(png::ColorType::Rgb);
        encoder.set_compression(png::Compression::High);
        encoder.write_header().unwrap().write_image_data(self.pixels.as_flattened()).unwrap();
    }
}

pub struct Painter {
    regular: Font,
    bold: Font,
}

impl Painter {
    pub fn new() -> Self {
        let font = |bytes: &[u8]| Font::from_bytes(bytes, FontSettings::default()).unwrap();
        Self { regular: font(dejavu::sans_mono::regular()), bold: font(dejavu::sans_mono::bold()) }
    }

    pub fn paint(&self, screen: &Screen, scheme: Scheme) -> Picture {
        let (rows, cols) = (screen.size().0.get(), screen.size().1.get());
        let ground = scheme.rgb(screen.cell(rows - 1, 0).unwrap().bgcolor(), scheme.1);
        let size =
            (usize::from(cols) * CELL.0 + 2 * PADDING, usize::from(rows) * CELL.1 + 2 * PADDING);
        let mut picture = Picture::new(size.0, size.1, ground);
        for (row, col) in (0..rows).flat_map(|row| (0..cols).map(move |col| (row, col))) {
            let cell = screen.cell(row, col).unwrap();
            let (mut ink, mut paper) =
                (scheme.rgb(cell.fgcolor(), scheme.0), scheme.rgb(cell.bgcolor(), scheme.1));
            if cell.inverse() {
                std::mem::swap(&mut ink, &mut paper);
            }
            let ink = if cell.dim() { blend(paper, ink, 160) } else { ink };
            let (left, top) =
                (PADDING + usize::from(col) * CELL.0, PADDING + usize::from(row) * CELL.1);
            for at in 0..CELL.0 * CELL.1 {
                let underline = cell.underline() && at / CELL.0 == CELL.1 - 2;
                picture.cover(
                    left + at % CELL.0,
                    top + at / CELL.0,
                    if underline { ink } else { paper },
                    255,
                );
            }
            let Some(character) = cell.contents().chars().next() else { continue };
            // The bold face has no box-drawing characters.
            let font = if cell.bold() && self.bold.has_glyph(character) {
                &self.bold
            } else {
                &self.regular
            };
            let (metrics, coverage) = font.rasterize(character, FONT_SIZE);
            let origin = (
                left as i32 + metrics.xmin,
                top as i32 + BASELINE - metrics.ymin - metrics.height as i32,
            );
            for (at, cover) in coverage.into_iter().enumerate() {
                picture.cover(
                    origin.0 as usize + at % metrics.width,
                    origin.1 as usize + at / metrics.width,
                    ink,
                    cover,
                );
            }
        }
        picture
    }
}
