/* Framebuffers, and saving them as images. */
#include "demos/draw/target.h"

#include "demos/draw/list.h"
#include "demos/draw/program.h"

#include <cairn/io.h>
#include <stb_image_write.h>

static GLuint attach_texture(const target *surface, GLenum attachment, GLenum format)
{
    const GLenum type = surface->samples > 0 ? GL_TEXTURE_2D_MULTISAMPLE : GL_TEXTURE_2D;
    GLuint texture;
    glGenTextures(1, &texture);
    bind_texture(UNIT_SCRATCH, type, texture);
    if (surface->samples > 0) {
        glTexImage2DMultisample(type, surface->samples, format, surface->width, surface->height,
                                GL_TRUE);
    } else {
        const GLenum layout = attachment == GL_DEPTH_ATTACHMENT ? GL_DEPTH_COMPONENT : GL_RGBA;
        glTexImage2D(type, 0, (GLint)format, surface->width, surface->height, 0, layout, GL_FLOAT,
                     NULL);
        glTexParameteri(type, GL_TEXTURE_MIN_FILTER, GL_NEAREST);
        glTexParameteri(type, GL_TEXTURE_MAG_FILTER, GL_NEAREST);
        glTexParameteri(type, GL_TEXTURE_WRAP_S, GL_CLAMP_TO_EDGE);
        glTexParameteri(type, GL_TEXTURE_WRAP_T, GL_CLAMP_TO_EDGE);
    }
    glFramebufferTexture2D(GL_FRAMEBUFFER, attachment, type, texture, 0);
    return texture;
}

static void remake(target *surface, int width, int height)
{
    target_release(surface);
    surface->width = width;
    surface->height = height;
    glGenFramebuffers(1, &surface->framebuffer);
    glBindFramebuffer(GL_FRAMEBUFFER, surface->framebuffer);
    if (surface->has_depth)
        surface->depth = attach_texture(surface, GL_DEPTH_ATTACHMENT, GL_DEPTH_COMPONENT24);
    if (surface->colour_format != GL_NONE) {
        surface->colour = attach_texture(surface, GL_COLOR_ATTACHMENT0, surface->colour_format);
    } else {
        glDrawBuffer(GL_NONE);
        glReadBuffer(GL_NONE);
    }
}

void target_use(target *surface, int width, int height)
{
    if (width != surface->width || height != surface->height) remake(surface, width, height);
    glBindFramebuffer(GL_FRAMEBUFFER, surface->framebuffer);
    glViewport(0, 0, width, height);
}

void target_release(target *surface)
{
    glDeleteFramebuffers(1, &surface->framebuffer);
    glDeleteTextures(1, &surface->colour);
    glDeleteTextures(1, &surface->depth);
}

void target_copy(const target *surface, GLuint framebuffer)
{
    const int width = surface->width, height = surface->height;
    glBindFramebuffer(GL_READ_FRAMEBUFFER, surface->framebuffer);
    glBindFramebuffer(GL_DRAW_FRAMEBUFFER, framebuffer);
    glBlitFramebuffer(0, 0, width, height, 0, 0, width, height, GL_COLOR_BUFFER_BIT, GL_NEAREST);
}

typedef struct png_file {
    const char *path;
    cairn_status status;
} png_file;

/* stb hands over the whole file in one call. */
static void save_png(void *context, void *bytes, int size)
{
    png_file *file = context;
    file->status = cairn_file_save(file->path, bytes, (size_t)size);
}

cairn_status target_save(const target *surface, const char *path)
{
    enum { CHANNELS = 3 };
    const int width = surface->width, height = surface->height;
    unsigned char *pixels = allocate((size_t)width * (size_t)height, CHANNELS);
    glBindFramebuffer(GL_READ_FRAMEBUFFER, surface->framebuffer);
    glPixelStorei(GL_PACK_ALIGNMENT, 1);
    glReadPixels(0, 0, width, height, GL_RGB, GL_UNSIGNED_BYTE, pixels);

    png_file file = {path, CAIRN_ERROR_MEMORY};
    stbi_flip_vertically_on_write(true);
    stbi_write_png_to_func(save_png, &file, width, height, CHANNELS, pixels, 0);
    free(pixels);
    return file.status;
}
